using System.Diagnostics;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;

namespace Fabric.Tests.Node.Backplane;

public sealed class ClusterSettingsTests(ClusterSettingsTests.Node node) : IClassFixture<ClusterSettingsTests.Node>
{
    private const string TraceParent = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";

    private static readonly Change[] Changes = [new(new ConfigurationFact(7, "sysname A")), new(new SavedConfigurationFact("x"), true)];
    private static readonly Origin Origin = new(
        ActivityContext.TryParse(TraceParent, null, isRemote: true, out var span) ? span : default,
        new(Address.Parse("10.0.0.1"), Address.Parse("232.1.1.1")), "entry: None → Forwarding");

    private static readonly Cause Cause = new([Origin, Origin with { Channel = default }], DateTimeOffset.UnixEpoch);

    public static TheoryData<Type> Messages => [.. typeof(ICardMessage).Assembly.GetTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(ICardMessage)) && type != typeof(Parcel.Packed))];

    public static TheoryData<int> Strangers => [.. Enumerable.Range(0, Others.Length)];

    private static object[] Others =>
    [
        new CardLost(CardId.Mpu(0)), new Version(1, 2), new List<string> { "a" }, new Dictionary<string, int> { ["a"] = 1 },
        new[] { new CardLost(CardId.Mpu(0)) }, new Numbered(1, 1, new Smuggled()), new InvalidOperationException(),
    ];

    [Theory]
    [MemberData(nameof(Messages))]
    public void Every_card_message_crosses_unchanged_alone_and_in_a_session(Type type)
    {
        var message = (ICardMessage)Sample(type);
        Assert.IsType<CardSerializer>(node.System.Serialization.FindSerializerFor(message));
        AssertSame(message, Cross(message));
        AssertSame(new Numbered(1, 2, message), Cross(new Numbered(1, 2, message)));
    }

    [Theory]
    [MemberData(nameof(Strangers))]
    public void Any_other_type_is_refused(int index)
    {
        // The sender has no allow-list, and the receiver is a card.
        var lax = new HyperionSerializer(node.System, CardSerializer.Format.WithDisallowUnsafeType(false));
        var card = node.System.Serialization.FindSerializerFor(new Echo());
        Assert.Equal(new Closed(3), card.FromBinary<object>(lax.ToBinary(new Closed(3))));

        var bytes = lax.ToBinary(Others[index]);
        var refusal = Assert.ThrowsAny<SerializationException>(() => card.FromBinary<object>(bytes));
        Assert.Contains("EvilDeserialization", refusal.ToString());
    }

    [Fact]
    public void No_other_serializer_builds_the_type_that_a_sender_names()
    {
        const int json = 1;
        Assert.ThrowsAny<SerializationException>(() => node.System.Serialization.Deserialize("{}"u8.ToArray(), json, typeof(Version)));
    }

    private static void AssertSame(object? sent, object? received)
    {
        if (sent is not ICardMessage)
        {
            Assert.Equal(sent, received);
            return;
        }

        Assert.IsType(sent.GetType(), received);
        foreach (var property in sent.GetType().GetProperties()) AssertSame(property.GetValue(sent), property.GetValue(received));
    }

    private object Cross(object message)
    {
        var serialization = node.System.Serialization;
        return serialization.Deserialize(serialization.Serialize(message), serialization.FindSerializerFor(message).Identifier, "");
    }

    /// <summary>A value with no default in it, so that a field which is dropped shows.</summary>
    private object Sample(Type type) => type switch
    {
        _ when Nullable.GetUnderlyingType(type) is { } inner => Sample(inner),
        _ when type == typeof(string) => "text",
        _ when type == typeof(byte[]) => new byte[] { 1, 2 },
        _ when type == typeof(TimeSpan) => TimeSpan.FromSeconds(3),
        _ when type == typeof(Parcel) => new Parcel(Changes, Cause),
        _ when type == typeof(IActorRef) => node.System.Guardian,
        _ when type == typeof(ICardMessage) => new Closed(4),
        { IsEnum: true } => Enum.ToObject(type, 1),
        { IsPrimitive: true } => Convert.ChangeType(5, type, null),
        _ => Activator.CreateInstance(type, [.. type.GetConstructors()[0].GetParameters().Select(each => Sample(each.ParameterType))])!,
    };

    public sealed class Node : IDisposable
    {
        public ExtendedActorSystem System { get; } =
            (ExtendedActorSystem)ActorSystem.Create("fabric-test", ClusterSettings.For(CardId.Mpu(0)).WithFallback(ActorSystems.Quiet));

        public void Dispose() => System.Dispose();
    }

    private sealed record Smuggled : ICardMessage;
}
