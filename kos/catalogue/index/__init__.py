"""The SQLite indexes from which a catalogue is read. `tables` builds the main one."""
