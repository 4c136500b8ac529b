"""From bytes to cells: a file, a DataFrame or an array as columns of text."""
