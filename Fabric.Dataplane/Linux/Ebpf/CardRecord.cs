using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fabric.Dataplane.Linux.Ebpf;

/// <summary>
/// Whose table this is, and what must be undone when it is removed. Each change to the machine is written here before it is made.
/// Every release reads it, so fields never move: new ones take the spare bytes.
/// </summary>
[StructLayout(LayoutKind.Explicit)]
internal struct CardRecord
{
    public const int MaxClaims = 1024;

    [FieldOffset(0)]
    public int LayoutVersion;

    [FieldOffset(4)]
    public KernelCard Card;

    /// <summary>The protocol number on the chassis' addresses and routes.</summary>
    [FieldOffset(12)]
    public byte Mark;

    [FieldOffset(13)]
    public bool RestoresIPv6Forwarding;

    [FieldOffset(16)]
    public long Epoch;

    [FieldOffset(64)]
    public ClaimArray Claims;

    [InlineArray(MaxClaims)]
    public struct ClaimArray
    {
        private Claim first;
    }

    /// <summary>A device that the card has taken, or 0, and the earlier value of each of its settings.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Claim
    {
        public int Device;
        public InlineArray12<sbyte> Saved;
    }
}
