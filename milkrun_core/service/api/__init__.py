"""The public routes, which `docs/service.md` and `/openapi.json` describe."""
