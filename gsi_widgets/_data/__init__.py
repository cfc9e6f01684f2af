"""Arrays, frames, files and maps, read and checked."""
