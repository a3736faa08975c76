"""The robots as data, and the loader that reads them."""
