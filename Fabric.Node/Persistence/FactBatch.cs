namespace Fabric.Node.Persistence;

/// <summary>Changes to the stored facts of one VPN instance.</summary>
internal sealed record FactBatch(string Instance, Change[] Changes)
{
    /// <summary>The format of a journal's events and snapshots, which are alike: this number, then each batch's name and changes.</summary>
    public const byte Format = 1;

    public static byte[] Encode(IReadOnlyList<FactBatch> batches)
    {
        var packer = new Packer(256).Byte(Format).Number(batches.Count);
        foreach (var batch in batches) packer.Text(batch.Instance).Bytes(ItemCodec.Encode(batch.Changes));
        return packer.Written.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are damaged, or of a newer format.</exception>
    public static IReadOnlyList<FactBatch> Decode(byte[] bytes)
    {
        var from = new Unpacker(bytes);
        if (from.Byte() is var format and not Format) throw new InvalidDataException($"Format {format} is not format {Format}.");
        return from.List(each => new FactBatch(each.Text(), ItemCodec.Decode(each.Bytes())));
    }
}
