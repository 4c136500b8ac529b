from queuemodels.ui.model_page import model_page

model_page("part_replacement")
