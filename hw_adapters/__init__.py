"""Transports and protocol codecs that put equipment behind the bench's ports."""
