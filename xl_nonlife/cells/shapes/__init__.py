"""What a range stands for: a list, records, a triangle, a risk matrix or a distribution."""
