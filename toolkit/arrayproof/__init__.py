"""Check antenna array weights and positions on real microstrip patches."""
