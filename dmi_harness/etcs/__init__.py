"""The vocabulary that scenarios, links, the oracle and the reference kernel share. No I/O."""
