using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace Fabric.Tests.Protocols.Commands;

/// <summary>Finds, in compiled code, the properties of settings whose values nothing acts on.</summary>
internal sealed class UnreadSettings(IEnumerable<Type> code)
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)).ToDictionary(code => code.Value, code => code.OperandType);

    private readonly Dictionary<MethodBase, HashSet<MethodBase>> calls = code
        .SelectMany(type => type.GetMethods(Own).Concat<MethodBase>(type.GetConstructors(Own)))
        .Where(method => !IsOfEveryRecord(method)).ToDictionary(method => method, method => CalledBy(method).ToHashSet());

    /// <summary>A root, and every type of its assembly that it holds, apart from plain values such as addresses.</summary>
    public static HashSet<Type> TypesUnder(IEnumerable<Type> roots)
    {
        var found = new HashSet<Type>();
        foreach (var root in roots) Visit(root, root.Assembly);
        return found;

        void Visit(Type type, Assembly assembly)
        {
            foreach (var inner in type.GetGenericArguments()) Visit(inner, assembly);
            var isPlain = type.IsGenericType || type.IsEnum || type.Namespace == typeof(Address).Namespace;
            if (type.Assembly != assembly || isPlain || !found.Add(type)) return;
            foreach (var property in StoredIn(type)) Visit(property.PropertyType, assembly);
        }
    }

    /// <summary>
    /// A property is read if its getter is called by code that <paramref name="acts"/>: itself, or through the settings' own members
    /// and extension methods. Other code counts only where it makes a property that is read out of another.
    /// </summary>
    public List<string> In(HashSet<Type> settings, Func<Type, bool> acts)
    {
        var stored = settings.SelectMany(StoredIn).ToList();
        var live = calls.Where(each => Outermost(each.Key.DeclaringType) is var type && !settings.Contains(type) && acts(type))
            .SelectMany(each => each.Value).ToHashSet();
        for (var before = 0; live.Count > before;)
        {
            before = live.Count;
            live.UnionWith([.. live.Where(IsHelper).SelectMany(method => calls.GetValueOrDefault(method, []))]);
            var setters = stored.Where(each => live.Contains(each.GetMethod)).Select(each => each.SetMethod).ToHashSet<MethodBase>();
            var makers = calls.Values.Where(setters.Overlaps).ToList();
            live.UnionWith(
                from each in stored
                where makers.Exists(called => called.Contains(each.GetMethod) && !called.Contains(each.SetMethod))
                select each.GetMethod);
        }

        return [.. stored.Where(each => !live.Contains(each.GetMethod)).Select(each => $"{each.DeclaringType.Name}.{each.Name}").Order()];

        bool IsHelper(MethodBase method) => calls.ContainsKey(method)
            && (settings.Contains(method.DeclaringType) || method.Name[0] is '<' || method.DeclaringType.Name[0] is '<'
                || method.IsDefined(typeof(ExtensionAttribute)));
    }

    private static IEnumerable<PropertyInfo> StoredIn(Type type) =>
        type.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly).Where(property => property.CanWrite);

    private static Type Outermost(Type type) => type.IsNested && type.Name.StartsWith('<') ? Outermost(type.DeclaringType) : type;

    private static bool IsOfEveryRecord(MethodBase method) =>
        method.Name is "PrintMembers" or "Equals" or "GetHashCode" && method.IsDefined(typeof(CompilerGeneratedAttribute));

    /// <summary>Lambdas count as called, and so does the body of an iterator.</summary>
    private static IEnumerable<MethodBase> CalledBy(MethodBase method)
    {
        if (method.GetCustomAttribute<StateMachineAttribute>() is { } body) yield return body.StateMachineType.GetMethod("MoveNext", Own);
        var il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        var (ofType, ofMethod) = (method.DeclaringType.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null);
        for (var at = 0; at < il.Length;)
        {
            var operand = Operands[il[at] == 0xFE ? (short)(il[at++] << 8 | il[at++]) : il[at++]];
            if (operand is OperandType.InlineMethod)
                yield return method.Module.ResolveMethod(BitConverter.ToInt32(il, at), ofType, ofMethod);
            at += operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(il, at),
                _ => 4,
            };
        }
    }
}
