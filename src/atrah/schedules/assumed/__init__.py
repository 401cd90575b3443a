"""What a schedule does not say and a plan needs: fleets, bases, tails and ferries."""
