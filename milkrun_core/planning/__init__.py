"""From an instance to a plan, and from an event to a decision: pure functions over values."""
