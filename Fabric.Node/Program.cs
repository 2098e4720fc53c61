using System.CommandLine;
using Fabric.Node.CommandLine;

var root = new RootCommand("A multicast router that keeps forwarding when its control plane dies.");
root.Add(RunCommand.Create());
root.Add(NodeCommand.Create());
root.Add(CertificatesCommand.Create());
root.Add(StopCommand.Create());
root.Add(UpgradeCommand.Create());
root.Add(StatusCommand.Create());
root.Add(CliCommand.Create());
root.Add(CheckCommand.Create());
root.Add(LabCommand.Create());
root.Add(DecodeCommand.Create());
root.Add(DrillCommand.Create());
return await Exit.RunAsync(root, args);
