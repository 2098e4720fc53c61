using System.Reflection;
using Fabric.Protocols.Machines;
using Fabric.Protocols.Membership;
using Fabric.Protocols.Sessions;

namespace Fabric.Tests.Protocols.State;

/// <summary>An item of every type, with a different value in each field, so that a field that is lost or swapped shows.</summary>
internal sealed class Samples
{
    private int next;

    /// <summary>A packet's payload is compared by reference, so it has a test of its own.</summary>
    public static IEnumerable<Type> Types => typeof(Item).Assembly.GetTypes()
        .Where(type => type.IsAssignableTo(typeof(Item)) && !type.IsAbstract && type != typeof(Packet)).OrderBy(type => type.Name);

    public static Item Of(Type type) => (Item)new Samples().Make(type);

    private object Make(Type type)
    {
        var number = next++ % 30 + 1;
        var address = Address.Parse("10.1.2.0").Plus((uint)number);
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type == typeof(MemberFact)) type = typeof(GroupFact);
        if (type == typeof(bool)) return true;
        if (type == typeof(string)) return $"text {number} é";
        if (type == typeof(Secret)) return Secret.FromPlain($"key{number}");
        if (type == typeof(Address)) return address;
        if (type == typeof(Prefix)) return new Prefix(address, number);

        // Only a (*,G) has every field.
        if (type == typeof(Channel)) return Channel.Shared(Address.Parse("225.0.0.0").Plus((uint)number));
        if (type == typeof(InterfaceName)) return InterfaceName.Parse($"g1/0/{number}");
        if (type == typeof(Instant)) return new Instant(1_700_000_000_000 + number);
        if (type == typeof(TimeSpan)) return TimeSpan.FromSeconds(number);
        if (type.IsEnum) return Enum.GetValues(type).Cast<object>().Last();
        if (type.IsPrimitive) return Convert.ChangeType(number, type, null);
        if (type.IsArray)
        {
            var array = Array.CreateInstanceFromArrayType(type, 2);
            for (var i = 0; i < array.Length; i++) array.SetValue(Make(type.GetElementType()), i);
            return array;
        }

        var constructor = type.GetConstructors().MaxBy(each => each.GetParameters().Length);
        var made = constructor.Invoke([.. constructor.GetParameters().Select(parameter => Make(parameter.ParameterType))]);
        var given = constructor.GetParameters().Select(parameter => parameter.Name).ToList();
        var properties = type.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly);
        foreach (var property in properties.Where(each => each.CanWrite && !given.Contains(each.Name)))
        {
            property.SetValue(made, Make(property.PropertyType));
        }

        return made;
    }
}
