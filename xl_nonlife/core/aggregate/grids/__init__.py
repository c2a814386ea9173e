"""The engine behind the methods fft and panjer."""
