using System.Formats.Asn1;
using System.Text;

namespace Fabric.Protocols.Snmp;

/// <summary>One object of a trap. Its value is an <see cref="int"/>, a <see cref="uint"/>, a duration, an address or text.</summary>
internal readonly record struct Binding(string Oid, object Value);

/// <summary>A notification as SNMP has it: number <paramref name="Number"/> under the arc 0 of its MIB module.</summary>
internal sealed record Trap(string Module, int Number, ValueList<Binding> Bindings)
{
    private const string SysUpTime = "1.3.6.1.2.1.1.3.0", TrapOid = "1.3.6.1.6.3.1.1.4.1.0";
    private const int EnterpriseSpecific = 6;

    private static readonly Asn1Tag IpAddress = new(TagClass.Application, 0), Unsigned = new(TagClass.Application, 2);
    private static readonly Asn1Tag TimeTicks = new(TagClass.Application, 3);
    private static readonly Asn1Tag V1Pdu = new(TagClass.ContextSpecific, 4), V2Pdu = new(TagClass.ContextSpecific, 7);

    /// <summary>The message for one host: RFC 3416, 4.2.6; or in version 1, RFC 1157, 4.1.6 by way of RFC 3584, 3.2.</summary>
    public byte[] For(TrapTarget target, Address source, TimeSpan uptime, int requestId)
    {
        var writer = new AsnWriter(AsnEncodingRules.BER);
        using (writer.PushSequence())
        {
            writer.WriteInteger((int)target.Version);
            writer.WriteOctetString(target.Community.Reveal());
            if (target.Version is SnmpVersion.V1) WriteV1(writer, source, uptime);
            else WriteV2(writer, uptime, requestId);
        }

        return writer.Encode();
    }

    private void WriteV1(AsnWriter writer, Address source, TimeSpan uptime)
    {
        using var pdu = writer.PushSequence(V1Pdu);
        writer.WriteObjectIdentifier(Module);
        writer.WriteOctetString(BytesOf(source.Family is Family.IPv4 ? source : Address.Any(Family.IPv4)), IpAddress);
        writer.WriteInteger(EnterpriseSpecific);
        writer.WriteInteger(Number);
        Write(writer, uptime);
        Write(writer, Bindings);
    }

    private void WriteV2(AsnWriter writer, TimeSpan uptime, int requestId)
    {
        using var pdu = writer.PushSequence(V2Pdu);
        foreach (var field in new[] { requestId, 0, 0 }) writer.WriteInteger(field);
        Write(writer, [new(SysUpTime, uptime), new(TrapOid, new Identifier($"{Module}.0.{Number}")), .. Bindings]);
    }

    private static void Write(AsnWriter writer, ValueList<Binding> bindings)
    {
        using var list = writer.PushSequence();
        foreach (var (oid, value) in bindings.AsEnumerable())
        {
            using var binding = writer.PushSequence();
            writer.WriteObjectIdentifier(oid);
            Write(writer, value);
        }
    }

    private static void Write(AsnWriter writer, object value)
    {
        switch (value)
        {
            case int number: writer.WriteInteger(number); break;
            case uint number: writer.WriteInteger(number, Unsigned); break;
            case TimeSpan span: writer.WriteInteger((uint)(long)Math.Max(0, span.TotalMilliseconds / 10), TimeTicks); break;
            case Address address: writer.WriteOctetString(BytesOf(address)); break;
            case Identifier identifier: writer.WriteObjectIdentifier(identifier.Oid); break;
            default: writer.WriteOctetString(Encoding.UTF8.GetBytes((string)value)); break;
        }
    }

    private static byte[] BytesOf(Address address) => address.ToIPAddress().GetAddressBytes();

    private sealed record Identifier(string Oid);
}
