from queuemodels.ui.published import published_page

published_page()
