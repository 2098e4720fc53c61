using System.Reflection;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Backplane;

/// <summary>
/// A release of Fabric, and a digest of what its cards send each other. Cards work together if the digests are the same.
/// It is worked out from the messages' own types, so nobody has to remember to change it. Items have no part in it:
/// a card skips the fields and the kinds that it does not know.
/// </summary>
internal sealed record Release(string Version, string Backplane)
{
    private const string RolePrefix = "release/";

    public static Release Own { get; } = new(ChassisDisplay.Release, DigestOf(CardSerializer.MessageTypes));

    /// <summary>It travels as a role in the cluster, whose own messages every release can read.</summary>
    public string ToRole() => $"{RolePrefix}{Version}/{Backplane}";

    public static Release From(IEnumerable<string> roles) =>
        roles.FirstOrDefault(role => role.StartsWith(RolePrefix, StringComparison.Ordinal))?.Split('/') is [_, var version, var backplane]
            ? new(version, backplane)
            : new("unknown", "");

    public static string DigestOf(IEnumerable<Type> messages)
    {
        var fields = from type in messages
                     from member in type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                         .Select(member => $"{member.Name}:{member.FieldType}").DefaultIfEmpty()
                     select $"{type}.{member}";
        return $"{Digest.Of($"{ItemCodec.Format} {string.Join(' ', fields.Order(StringComparer.Ordinal))}"):x16}";
    }

    /// <summary>Null if a card of this release can work with that card of the other.</summary>
    public string? WhyNotWith(CardId card, Release? other) => other is null || other.Backplane == Backplane ? null
        : $"{card} runs release {other.Version}, whose cards exchange other messages than those of release {Version}. "
            + "End every card, which leaves the kernel forwarding, and then start them all from one release.";
}
