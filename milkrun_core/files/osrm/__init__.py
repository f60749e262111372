"""Road times from OSRM's table service: saved answers, and the user's own server."""
