using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Fabric.Tests;

/// <summary>The arrows between the projects, read from the types that each compiled assembly names.</summary>
public class ArchitectureTests
{
    [Fact]
    public void The_protocols_use_nothing_but_the_base_library() => Assert.All(
        Assembly.Load("Fabric.Protocols").GetReferencedAssemblies(),
        other => Assert.StartsWith("System.", other.Name, StringComparison.Ordinal));

    [Theory]
    [InlineData("System.IO.File")]
    [InlineData("System.IO.Directory")]
    [InlineData("System.Console")]
    [InlineData("System.Net.Sockets.Socket")]
    [InlineData("System.Threading.Tasks.")]
    [InlineData("System.Threading.Thread")]
    [InlineData("System.Threading.Timer")]
    [InlineData("System.Diagnostics.Stopwatch")]
    [InlineData("System.DateTime")]
    [InlineData("System.TimeProvider")]
    public void The_protocols_have_no_input_or_output_no_clock_and_no_thread(string forbidden) =>
        Assert.DoesNotContain(TypesNamedBy("Fabric.Protocols"), name => name.StartsWith(forbidden, StringComparison.Ordinal));

    [Fact]
    public void The_dataplane_uses_only_the_address_types_of_the_protocols_and_no_actors()
    {
        var named = TypesNamedBy("Fabric.Dataplane").Where(name => name.StartsWith("Fabric.", StringComparison.Ordinal)
            || name.StartsWith("Akka.", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(named);
        Assert.All(named, name => Assert.StartsWith("Fabric.Protocols.Addressing.", name, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Fabric.Protocols")]
    [InlineData("Fabric.Dataplane")]
    [InlineData("fabric")]
    public void No_type_is_public(string assembly) => Assert.Empty(Assembly.Load(assembly).GetExportedTypes());

    private static List<string> TypesNamedBy(string assembly)
    {
        using var file = new PEReader(File.OpenRead(Assembly.Load(assembly).Location));
        var metadata = file.GetMetadataReader();
        return
        [
            .. metadata.TypeReferences.Select(metadata.GetTypeReference)
                .Select(type => $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}"),
        ];
    }
}
