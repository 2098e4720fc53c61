namespace Fabric.Protocols.Bgp.Wire;

/// <summary>The path attributes that are understood (RFC 4271, 5; RFC 1997; RFC 4360; RFC 4456; RFC 4760; RFC 6037; RFC 6793).</summary>
internal enum AttributeType : byte
{
    Origin = 1,
    AsPath = 2,
    NextHop = 3,
    Med = 4,
    LocalPreference = 5,
    AtomicAggregate = 6,
    Aggregator = 7,
    Communities = 8,
    Originator = 9,
    Clusters = 10,
    Reach = 14,
    Unreach = 15,
    ExtendedCommunities = 16,
    As4Path = 17,
    As4Aggregator = 18,
    Connector = 20,
}

internal static class Attributes
{
    public const byte Optional = 0x80, Transitive = 0x40, Partial = 0x20, ExtendedLength = 0x10;

    public const byte AsSet = 1, AsSequence = 2;

    public static byte FlagsOf(AttributeType type) => type switch
    {
        AttributeType.Aggregator or AttributeType.Communities or >= AttributeType.ExtendedCommunities => Optional | Transitive,
        AttributeType.Med or >= AttributeType.Originator => Optional,
        _ => Transitive,
    };
}
