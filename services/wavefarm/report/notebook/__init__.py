"""Results in a notebook: short reprs, pandas tables, xarray arrays and plots."""
