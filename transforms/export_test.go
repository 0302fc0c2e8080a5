package transforms

// AddOldSnapshot lets tests compare a snapshot with a file.
func (d *Differ) AddOldSnapshot(data []byte) error { return d.addSnapshot(older, data) }
