"""Users' files as they are saved, for both front ends."""
