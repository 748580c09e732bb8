"""The commands of atomic lines."""
