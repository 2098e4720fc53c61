using Fabric.Node.Labs;
using Fabric.Tests.Dataplane.Linux;

namespace Fabric.Tests.Support;

/// <summary>What crossed all the links of one of the project's labs, for tshark to read.</summary>
internal sealed class LabCapture : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public LabCapture(string lab)
    {
        var suite = new LabSuite(new(CaptureDirectory: folder.Path), TextWriter.Null, TextWriter.Null);
        Assert.True(suite.Run([Repository.PathOf("deploy", "labs", $"{lab}.yml")], default));
        var links = Directory.GetFiles(folder.Path, "*.pcap", SearchOption.AllDirectories);
        TestNamespace.Execute("mergecap", ["-w", folder.PathOf("all"), .. links]);
    }

    /// <summary>These fields of the matching frames, with a space between those that a frame has.</summary>
    public HashSet<string> Read(string filter, params string[] fields) =>
    [
        .. TestNamespace
            .Execute("tshark", ["-n", "-r", folder.PathOf("all"), "-Y", filter, "-T", "fields", .. fields.Select(name => $"-e{name}")])
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => string.Join(' ', line.Split('\t', StringSplitOptions.RemoveEmptyEntries))),
    ];

    public void Dispose() => folder.Dispose();
}
