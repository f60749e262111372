"""How the kernel becomes machine code, and where that code is kept."""
