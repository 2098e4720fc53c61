using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;
using Fabric.Protocols;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Logging;
using Hyperion;

namespace Fabric.Node.Backplane;

/// <summary>Hyperion behind an allow-list: it builds card messages and the types of their fields, and nothing else.</summary>
internal sealed class CardSerializer : HyperionSerializer
{
    public static readonly IReadOnlyList<Type> MessageTypes =
        [.. typeof(ICardMessage).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(ICardMessage)))];

    private static readonly Type[] AllowedTypes =
    [
        .. MessageTypes,
        typeof(CardId), typeof(CardRole), typeof(CardState), typeof(StateParts), typeof(TimeSpan), typeof(long?),
        typeof(DebugSwitches), typeof(ActorRefBase.Surrogate),
    ];

    /// <summary>Akka passes the settings of the serializer that this one replaces, which mean nothing to Hyperion.</summary>
    public CardSerializer(ExtendedActorSystem system, Config unused)
        : base(system, Format.WithTypeFilter(new AllowList()))
    {
    }

    public static HyperionSerializerSettings Format =>
        HyperionSerializerSettings.Default.WithPreserveObjectReference(false).WithVersionTolerance(false);

    /// <summary>
    /// Hyperion 0.12.2 asks by a type's short name when it reads, and by its full name when it writes. Its own filter, and so the
    /// allowed-types setting, knows only the first and would let nothing be sent.
    /// </summary>
    private sealed class AllowList : ITypeFilter
    {
        private readonly HashSet<string?> fullNames = [.. AllowedTypes.Select(type => type.AssemblyQualifiedName)];
        private readonly TypeFilter shortNames =
            AllowedTypes.Aggregate(TypeFilterBuilder.Create(), (all, type) => all.Include(type)).Build();

        public bool IsAllowed(string typeName) => fullNames.Contains(typeName) || shortNames.IsAllowed(typeName);
    }
}
