"""The Qt windows. Importing this package, or `startup`, does not import Qt."""
