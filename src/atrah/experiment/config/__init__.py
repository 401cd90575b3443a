"""An experiment's configuration, and the runs that it asks for."""
