namespace Fabric.Protocols.Vlans;

/// <summary>A port or an aggregate as a member of one VLAN: a place where hosts are heard, and by which frames leave.</summary>
/// <remarks>In a VSI it is a tunnel or a circuit, and its VLAN is the circuit's tag or 0.</remarks>
internal readonly record struct Attachment(InterfaceName Port, int Vlan, bool IsTagged) : IComparable<Attachment>
{
    /// <summary>Its identity, in 44 bits.</summary>
    public long Bits => (long)Port.Bits << 12 | (uint)Vlan;

    /// <summary>The tag that its frames leave with, or 0 for none.</summary>
    public int Tag => IsTagged ? Vlan : 0;

    /// <summary>The VLAN's own router, which the forwarder serves whatever the entries say.</summary>
    public bool IsGateway => Port.IsVlanInterface;

    public static Attachment Read(Unpacker from) => new(from.Interface(), (int)from.Number(), from.Flag());

    public Packer Write(Packer packer) => packer.Interface(Port).Number(Vlan).Flag(IsTagged);

    public int CompareTo(Attachment other) => Bits.CompareTo(other.Bits);
}
