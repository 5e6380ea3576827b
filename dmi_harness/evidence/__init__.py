"""What a run leaves behind for people and CI servers."""
