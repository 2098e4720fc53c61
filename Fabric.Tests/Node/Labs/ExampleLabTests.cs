using Fabric.Node.Labs;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Labs;

public class ExampleLabTests
{
    private static readonly string Folder = Repository.PathOf("deploy", "labs");

    public static TheoryData<string> Files => [.. Directory.GetFiles(Folder, "*.yml").Select(Path.GetFileName).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void An_example_lab_passes_under_several_seeds_and_skips_no_line(string file)
    {
        using var errors = new StringWriter();

        var passed = new LabSuite(new(), TextWriter.Null, errors) { Seeds = 3 }.Run([Path.Combine(Folder, file)], default);

        Assert.True(passed && errors.ToString() is "", errors.ToString());
    }

    [NeedsFact(Needs.Namespaces)]
    public void Linux_hosts_of_every_IGMP_and_MLD_version_are_served_on_one_LAN()
    {
        using var output = new StringWriter();
        var suite = new LabSuite(new(OnLinux: true), output, output);
        Assert.True(suite.Run([Path.Combine(Folder, "mixed-hosts.yml")], default), output.ToString());
    }
}
