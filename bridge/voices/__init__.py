"""The notes that sound, whether as synths or streamed from Python."""
