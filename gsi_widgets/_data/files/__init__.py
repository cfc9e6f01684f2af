"""Read series and graphs from files as people save them."""
