namespace Fabric.Protocols.Chassis;

/// <summary>A card of a chassis. MPUs are in slots 0 and 1; a line card's slot is the first number of its ports' names.</summary>
internal readonly record struct CardId(CardRole Role, int Slot) : IComparable<CardId>
{
    public static CardId Mpu(int slot) => new(CardRole.Mpu, slot);

    public static CardId LineCard(int slot) => new(CardRole.LineCard, slot);

    public int CompareTo(CardId other) => (Role, Slot).CompareTo((other.Role, other.Slot));

    public override string ToString() => $"{(Role is CardRole.Mpu ? "mpu" : "line-card")}-{Slot}";
}

internal enum CardRole
{
    Mpu,
    LineCard,
}

internal enum CardState
{
    Down,

    /// <summary>An MPU that is not yet ready to take over.</summary>
    Syncing,
    Standby,
    Active,

    /// <summary>A line card that has its configuration.</summary>
    Up,
}

/// <summary>A card's state. It has a process id only while it runs as a process.</summary>
internal sealed record CardStatus(CardId Card, CardState State, int? ProcessId = null)
{
    /// <summary>Known only to the active MPU's displays, as the fault is.</summary>
    public string? Release { get; init; }

    public string? Fault { get; init; }
}
