using System.Globalization;
using System.Runtime.InteropServices;

namespace Fabric.Dataplane.Linux;

/// <summary>A line card among all those in a network namespace.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct KernelCard(uint Chassis, int Slot)
{
    public const string TapPrefix = "fab";

    /// <summary>The tap for IGMP, MLD and PIM. It also holds the program, so the table outlives even the card's ports.</summary>
    public string ProtocolTap => $"{TapPrefix}{Chassis:x8}p{Slot}";

    public string DataTap => $"{TapPrefix}{Chassis:x8}d{Slot}";

    public static KernelCard Of(string chassisId, int slot) => slot is >= 0 and <= InterfaceName.MaxSlot
        ? new(ParseChassis(chassisId), slot)
        : throw new ArgumentOutOfRangeException(nameof(slot), slot, $"A slot is 0 to {InterfaceName.MaxSlot}.");

    public static uint ParseChassis(string chassisId) =>
        uint.Parse(chassisId, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    public override string ToString() => $"slot {Slot} of chassis {Chassis:x8}";
}
