using System.Security.Cryptography;
using System.Text;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Tests.Support;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>If one of these fails, run Fabric.Dataplane/Linux/Ebpf/build.sh and commit forwarder.o.</summary>
public sealed class ObjectTests
{
    [Fact]
    public void The_embedded_object_carries_the_hash_of_todays_source()
    {
        var files = Directory.GetFiles(Source("."), "*.h").Order(StringComparer.Ordinal).Append(Source("forwarder.c"));
        var hash = SHA256.HashData([.. files.SelectMany(File.ReadAllBytes)]);
        Assert.Contains(Convert.ToHexStringLower(hash), Encoding.Latin1.GetString(CardProgram.Image()), StringComparison.Ordinal);
    }

    [NeedsFact(Needs.Clang)]
    public void The_embedded_object_has_the_instructions_that_the_source_compiles_to()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder.PathOf("embedded.o"), CardProgram.Image());
        TestNamespace.Execute("sh", [Source("build.sh"), folder.PathOf("fresh.o")]);

        // The type information also depends on the kernel headers that happen to be installed, so it is not compared.
        Assert.Equal(Instructions("fresh.o"), Instructions("embedded.o"));

        string Instructions(string name)
        {
            var listing = TestNamespace.Execute("llvm-objdump-14", ["--disassemble", "--reloc", folder.PathOf(name)]);
            return listing[listing.IndexOf("Disassembly", StringComparison.Ordinal)..];
        }
    }

    private static string Source(string name) => Repository.PathOf("Fabric.Dataplane", "Linux", "Ebpf", name);
}
