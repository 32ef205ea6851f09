"""The tables on a sheet: their headers, their columns and the text around them."""
