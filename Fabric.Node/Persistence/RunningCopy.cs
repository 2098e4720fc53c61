using Fabric.Node.Actors;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Persistence;

/// <summary>
/// An MPU's running configuration, in a file beside its journal. With it, a chassis that starts while its journals are out of reach
/// or damaged does not fall back to the last <c>save</c>. It is only a spare: it is not synced, and a bad one is ignored.
/// </summary>
internal sealed class RunningCopy(string path)
{
    public ConfigurationFact? Read()
    {
        try
        {
            var batches = FactBatch.Decode(JournalRecord.Open(File.ReadAllBytes(path)));
            return batches is [{ Changes: [{ Item: ConfigurationFact configuration }] }] ? configuration : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            return null;
        }
    }

    public void Write(ConfigurationFact configuration)
    {
        try
        {
            StateFile.Write(path, JournalRecord.Seal(FactBatch.Encode([new(VpnInstance.None, [new(configuration)])])), durable: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // An older copy loses to any newer revision.
        }
    }
}
