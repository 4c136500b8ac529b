from queuemodels.ui.overview import overview_page

overview_page()
