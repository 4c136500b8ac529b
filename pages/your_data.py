from queuemodels.ui.data.page import data_page

data_page()
