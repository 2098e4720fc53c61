using Fabric.Protocols.Bgp.Wire;

namespace Fabric.Tests.Protocols.Bgp;

/// <summary>Messages as the RFCs lay them out, in hex that may have spaces.</summary>
internal static class BgpHex
{
    public const string Marker = "ffffffffffffffffffffffffffffffff";

    /// <summary>ORIGIN IGP, an AS_PATH of 65002 in four bytes, and NEXT_HOP 10.0.0.2.</summary>
    public const string Origin = "400101 00", Hops = "400206 0201 0000fdea", NextHop = "400304 0a000002", Usual = Origin + Hops + NextHop;

    public const string Alive = Marker + "0013 04";

    public static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", "", StringComparison.Ordinal));

    public static string Message(int type, string body) => $"{Marker} {19 + Bytes(body).Length:x4} {type:x2} {body}";

    /// <summary>By default from AS 65002 and 10.0.0.2, holding for 90 s, with IPv4 unicast, route refresh and four-byte ASes.</summary>
    public static string OpenOf(string head = "04 fdea 005a 0a000002", string capabilities = "0104 00010001 0200 4104 0000fdea") =>
        Message(1, $"{head} {Bytes(capabilities).Length + 2:x2} 02 {Bytes(capabilities).Length:x2} {capabilities}");

    public static string UpdateOf(string attributes, string announced = "", string withdrawn = "") =>
        Message(2, $"{Bytes(withdrawn).Length:x4} {withdrawn} {Bytes(attributes).Length:x4} {attributes} {announced}");

    public static BgpMessage Parse(string hex, bool hasFourByteAs = true, bool isExternal = false) =>
        BgpMessage.Parse(Bytes(hex), new(hasFourByteAs, isExternal));
}
