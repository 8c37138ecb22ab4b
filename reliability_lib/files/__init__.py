"""Reading tables and samples as people save them."""
