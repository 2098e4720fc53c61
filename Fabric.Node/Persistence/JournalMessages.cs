namespace Fabric.Node.Persistence;

// What a store and its journal say to each other. The journal speaks first, and is given one thing to write at a time.

/// <summary>The journal's last snapshot, then every event after it.</summary>
internal sealed record JournalOpened(IReadOnlyList<byte[]> Records);

/// <summary>One event; or a snapshot, which takes the place of all before it.</summary>
internal sealed record JournalWrite(IReadOnlyList<FactBatch> Batches, bool IsSnapshot);

internal sealed record JournalWritten(int Bytes);

/// <summary>The journal has stopped.</summary>
internal sealed record JournalFailed(string Reason);
