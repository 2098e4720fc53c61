using System.Reflection;
using Fabric.Tests.Dataplane.Linux;
using Fabric.Tests.Dataplane.Memory;
using Fabric.Tests.Support;
using Xunit.Sdk;

namespace Fabric.Tests.Dataplane;

public enum ForwarderKind
{
    Memory,
    Ebpf,
}

/// <summary>Runs a theory on one forwarder: once, or for each family if it has a second parameter.</summary>
internal sealed class OnAttribute : DataAttribute
{
    public OnAttribute(ForwarderKind kind) =>
        (Kind, Skip) = (kind, kind is ForwarderKind.Ebpf ? MissingNeeds.Describe(Needs.Namespaces) : null);

    public ForwarderKind Kind { get; }

    public static Rig Build(ForwarderKind kind) => kind is ForwarderKind.Ebpf ? new LinuxRig() : new MemoryRig(TimeProvider.System);

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) =>
        testMethod.GetParameters().Length == 1 ? [[Kind]] : [[Kind, "IPv4"], [Kind, "IPv6"]];
}
