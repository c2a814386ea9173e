"""What all methods share: the triangle, its factors and tail, and the projection that they return."""
