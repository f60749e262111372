"""The stages of a solve. Each sets the kernel's dials and decides what every thread works on."""
