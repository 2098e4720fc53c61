using System.Runtime.ExceptionServices;
using Fabric.Dataplane.Hosting;
using Fabric.Node.Chassis;
using Fabric.Node.Labs.Wiring;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Labs.Testbeds;

/// <summary>
/// A lab whose cards are processes. Its streams and simulated hosts run on the same clock as in virtual time,
/// which a thread keeps level with the real one.
/// </summary>
internal abstract class RealTimeTestbed : ITestbed
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestTurn = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan LongestLag = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromMilliseconds(250);

    private readonly uint salt = (uint)Random.Shared.Next(1 << 24) & ~0xFu;
    private readonly TimeProvider time;
    private readonly CancellationToken cancel;
    private readonly string? captureDirectory;
    private readonly string directory;
    private readonly Func<string, Dictionary<string, string>> variablesOf;
    private readonly Dictionary<string, RunningDevice> devices = [];
    private volatile ExceptionDispatchInfo? fault;
    private volatile bool isStopping;

    protected RealTimeTestbed(LabPlan plan, LabOptions options, Teardown teardown, TimeProvider time, CancellationToken cancel)
    {
        (Teardown, this.time, this.cancel, captureDirectory) = (teardown, time, cancel, options.CaptureDirectory);
        Network = teardown.Own(new Network(plan.Lab, plan.Ports, new(options.Seed), latency: TimeSpan.Zero));
        directory = Directory.CreateTempSubdirectory("fabric-lab-").FullName;
        teardown.Add(() => Directory.Delete(directory, recursive: true));
        variablesOf = LabTelemetry.ForProcesses(directory, teardown);
    }

    public Network Network { get; }

    public TimeSpan Now => Network.Read(_ => Network.Clock.Elapsed);

    public TimeSpan InFlight => TimeSpan.FromSeconds(2);

    protected Teardown Teardown { get; }

    public IChassis ChassisOf(string device) => devices[device].Chassis;

    public virtual void Partition(string device, IReadOnlySet<CardId> side) =>
        throw new PlatformException("Processes can be parted only in a network namespace of their own, which needs root.");

    public long? JournalBytes(string device) => new DirectoryInfo(devices[device].State).GetFiles("mpu-*.db*")
        .GroupBy(file => Path.GetFileNameWithoutExtension(file.Name)).Max(journal => (long?)journal.Sum(file => file.Length));

    public string LogsOf(string device) => devices[device].Logs;

    public void Wait(TimeSpan time)
    {
        var end = Now + time;
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            fault?.Throw();
            foreach (var device in devices.Values) device.ThrowIfACardHasFailed();
            var left = end - Now;
            if (left <= TimeSpan.Zero) return;
            cancel.WaitHandle.WaitOne((left < LongestSleep ? left : LongestSleep) + Tick);
        }
    }

    public void Dispose()
    {
        isStopping = true;
        Teardown.Dispose();
    }

    /// <summary>Runs a background thread's work. If it fails, so does the step that is waiting, and the thread should end.</summary>
    protected bool Guard(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error)
        {
            fault ??= ExceptionDispatchInfo.Capture(error);
            return false;
        }
    }

    protected void StartClock()
    {
        if (captureDirectory is not null) Network.Capture(captureDirectory, time.GetUtcNow());
        var began = time.GetTimestamp();
        var thread = new Thread(() => Guard(() => KeepTime(began))) { IsBackground = true, Name = "lab clock" };
        thread.Start();
        Teardown.Add(() =>
        {
            isStopping = true;
            thread.Join();
        });
    }

    /// <summary>Starts a device's cards, and returns their state directory.</summary>
    protected string Launch(DevicePlan device, ChassisLayout layout, string? networkNamespace)
    {
        cancel.ThrowIfCancellationRequested();

        // A number and not the name, since a socket's path has little room.
        var state = Directory.CreateDirectory(Path.Combine(directory, $"{devices.Count}")).FullName;
        if (captureDirectory is not null) Teardown.Add(() => KeepLogs(device, state, captureDirectory));
        var chassis = Teardown.Own(
            ProcessChassis.Launch(state, layout, device.Configuration, networkNamespace, ChassisOf(device), variablesOf(device.Name)));
        devices[device.Name] = new(device.Name, state, layout, chassis);
        return state;
    }

    /// <summary>
    /// The names of VPN instances' namespaces follow from it, and must differ between labs that run at once.
    /// All devices move alike, so their MAC addresses keep their order.
    /// </summary>
    protected uint ChassisOf(DevicePlan device) => device.ChassisId + salt;

    private static void KeepLogs(DevicePlan device, string state, string destination)
    {
        foreach (var log in Directory.GetFiles(state, "*.log"))
            File.Copy(log, Path.Combine(destination, $"{device.Name}-{Path.GetFileName(log)}"), overwrite: true);
    }

    private void KeepTime(long began)
    {
        while (!isStopping)
        {
            var lag = time.GetElapsedTime(began) - Now;
            if (lag > LongestLag)
                throw new PlatformException($"The hosts are {lag.TotalSeconds:0} s behind. Lower their rates, or use a less busy machine.");
            lock (Network.Gate) Network.Clock.RunFor(lag < LongestTurn ? lag : LongestTurn);
            if (lag < LongestTurn) Thread.Sleep(Tick);
        }
    }
}
