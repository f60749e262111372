"""Says, with figures, why a customer is not served."""
