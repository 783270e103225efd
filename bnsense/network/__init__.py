"""Networks, designs and verdicts as plain values, with their wiring and simulation."""
