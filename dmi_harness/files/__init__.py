"""Reading what users write: YAML into typed structs, with errors that name the line."""
