"""Reference elements, meshes and clouds of points, and the volumes of their sites."""
