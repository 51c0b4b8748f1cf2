"""Running the claims of proofs/, and those about diagrams that no law can state."""
