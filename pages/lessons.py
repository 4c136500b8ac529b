from queuemodels.ui.lessons import lessons_page

lessons_page()
