"""What every other part builds on: arguments, arithmetic, beats, chance and errors."""
