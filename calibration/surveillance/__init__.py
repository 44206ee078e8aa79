"""What matched tracks show: the routes in use, and the taxiway fundamental diagram."""
