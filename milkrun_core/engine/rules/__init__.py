"""The rules of real rounds. Each file holds a rule's arrays in a `Problem`, and the verifier's test."""
