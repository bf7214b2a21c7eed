"""What the service and the page say to each other. The OpenAPI schema is made from these."""
