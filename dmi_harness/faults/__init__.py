"""The injector: makes well-formed false messages on the DMI link, and threatens the frames of any link."""
