namespace Fabric.Protocols.Chassis;

/// <summary>The running configuration in its saved form. Of two copies, the higher revision is the newer.</summary>
internal sealed record ConfigurationFact(long Revision, string Text) : Fact
{
    public override ItemKey Key => new(ItemKind.Configuration);

    public static ConfigurationFact Read(Unpacker from) => new(from.Number(), from.Text());

    public override void Write(Packer packer) => packer.Number(Revision).Text(Text);
}

/// <summary>The configuration as <c>save</c> last wrote it.</summary>
internal sealed record SavedConfigurationFact(string Text) : Fact
{
    public override ItemKey Key => new(ItemKind.SavedConfiguration);

    public static SavedConfigurationFact Read(Unpacker from) => new(from.Text());

    public override void Write(Packer packer) => packer.Text(Text);
}

/// <summary>The last report of a line card's process that the facts around this one include, for the protocols that are kept.</summary>
internal sealed record CursorFact(int Slot, long Incarnation, long Sequence, ProtocolSet Kept) : Fact
{
    public override ItemKey Key => KeyOf(Slot);

    public static ItemKey KeyOf(int slot) => new(ItemKind.Cursor, Tag: slot);

    public static CursorFact Read(Unpacker from) => new((int)from.Number(), from.Number(), from.Number(), new((uint)from.Number()));

    public override void Write(Packer packer) => packer.Number(Slot).Number(Incarnation).Number(Sequence).Number(Kept.Bits);
}

/// <summary>The line card that looks after what belongs to no slot: logical interfaces and the kernel's routes.</summary>
internal sealed record StewardFact(int Slot) : Fact
{
    public override ItemKey Key => new(ItemKind.Steward);

    public static StewardFact Read(Unpacker from) => new((int)from.Number());

    public override void Write(Packer packer) => packer.Number(Slot);
}

/// <summary>Tells every line card which is the steward, so that one on another host can send it what is for its stack.</summary>
internal sealed record StewardOrder(int Slot) : Order
{
    public override ItemKey Key => new(ItemKind.StewardOrder);

    public override bool IsForEveryCard => true;

    public override void Write(Packer packer) => packer.Number(Slot);
}

/// <summary>The epoch of the MPU that wrote the facts around this one, and when the chassis first started.</summary>
internal sealed record LeadershipFact(long Epoch, Instant Since) : Fact
{
    public override ItemKey Key => new(ItemKind.Leadership);

    public static LeadershipFact Read(Unpacker from) => new(from.Number(), from.Instant());

    public override void Write(Packer packer) => packer.Number(Epoch).Instant(Since);
}
