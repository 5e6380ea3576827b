"""The injector: turns true messages on the DMI link into well-formed false ones."""
