package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/url"
	"strconv"
	"time"

	"go.temporal.io/sdk/client"
	sdklog "go.temporal.io/sdk/log"
	"go.temporal.io/server/common/cluster"
	"go.temporal.io/server/common/config"
	"go.temporal.io/server/common/dynamicconfig"
	"go.temporal.io/server/common/log"
	"go.temporal.io/server/common/membership/static"
	"go.temporal.io/server/common/metrics"
	sqliteplugin "go.temporal.io/server/common/persistence/sql/sqlplugin/sqlite"
	"go.temporal.io/server/common/primitives"
	"go.temporal.io/server/schema/sqlite"
	"go.temporal.io/server/temporal"
)

const (
	loopback    = "127.0.0.1"
	clusterName = "active"
	storeName   = "sqlite"
)

// newServer puts Temporal's four services in this process, each on a loopback port.
func newServer(port uint, file string) (_ temporal.Server, address string, err error) {
	names := []primitives.ServiceName{primitives.FrontendService, primitives.HistoryService, primitives.MatchingService, primitives.WorkerService}
	ports, err := freePorts(port, len(names))
	if err != nil {
		return nil, "", err
	}
	services, hosts := map[string]config.Service{}, map[primitives.ServiceName]static.Hosts{}
	for i, name := range names {
		services[string(name)] = config.Service{RPC: config.RPC{GRPCPort: ports[i], BindOnIP: loopback}}
		hosts[name] = static.SingleLocalHost(net.JoinHostPort(loopback, strconv.Itoa(ports[i])))
	}
	address = hosts[primitives.FrontendService].Self
	database, err := openDatabase(file)
	if err != nil {
		return nil, "", fmt.Errorf("--db %q: %w", file, err)
	}
	server, err := temporal.NewServer(
		temporal.ForServices(temporal.DefaultServices), temporal.WithStaticHosts(hosts),
		temporal.WithLogger(log.NewZapLogger(log.BuildZapLogger(log.Config{Level: "fatal"}))),
		temporal.WithCustomMetricsHandler(metrics.NoopMetricsHandler),
		temporal.WithDynamicConfigClient(dynamicconfig.StaticClient{
			// The check would call Temporal's own servers.
			dynamicconfig.EnableServerVersionCheck.Key(): false,
			// A workflow can be deleted only once its closing is acknowledged, by default every 30 s.
			dynamicconfig.TransferProcessorUpdateAckInterval.Key(): time.Second,
			// Each study lists its workflows as it ends, and the default allows ten lists a second.
			dynamicconfig.FrontendMaxNamespaceVisibilityRPSPerInstance.Key(): 1000,
			// Partitions spread a queue over machines, and there is only one.
			dynamicconfig.MatchingNumTaskqueueReadPartitions.Key():  1,
			dynamicconfig.MatchingNumTaskqueueWritePartitions.Key(): 1,
		}),
		temporal.WithConfig(&config.Config{
			Services:     services,
			Global:       config.Global{Membership: config.Membership{BroadcastAddress: loopback}},
			PublicClient: config.PublicClient{HostPort: address},
			Persistence: config.Persistence{
				DefaultStore: storeName, VisibilityStore: storeName, NumHistoryShards: 1,
				DataStores: map[string]config.DataStore{storeName: {SQL: database}},
			},
			ClusterMetadata: &cluster.Config{
				MasterClusterName: clusterName, CurrentClusterName: clusterName, FailoverVersionIncrement: 10,
				ClusterInformation: map[string]cluster.ClusterInformation{clusterName: {Enabled: true, InitialFailoverVersion: 1, RPCAddress: address}},
			},
		}),
	)
	return server, address, err
}

// freePorts returns distinct ports that were free just now. The first is the one
// asked for, unless that is 0.
func freePorts(first uint, count int) ([]int, error) {
	var ports []int
	for port := first; len(ports) < count; port = 0 {
		listener, err := net.Listen("tcp", fmt.Sprintf("%s:%d", loopback, port))
		if err != nil {
			return nil, fmt.Errorf("--port %d: %w", port, err)
		}
		defer listener.Close()
		ports = append(ports, listener.Addr().(*net.TCPAddr).Port)
	}
	return ports, nil
}

// openDatabase returns a database that has the namespace "default".
func openDatabase(file string) (*config.SQL, error) {
	database := &config.SQL{
		PluginName: sqliteplugin.PluginName, DatabaseName: "hedgelab",
		ConnectAttributes: map[string]string{"mode": "memory", "cache": "shared"},
	}
	if file != "" {
		// The name becomes part of a URI.
		database.DatabaseName = (&url.URL{Path: file}).EscapedPath()
		database.ConnectAttributes = map[string]string{"mode": "rwc", "setup": "true", "journal_mode": "wal", "synchronous": "normal"}
	}
	namespace, err := sqlite.NewNamespaceConfig(clusterName, client.DefaultNamespace, false, nil)
	if err != nil {
		return nil, err
	}
	return database, sqlite.CreateNamespaces(database, namespace)
}

func awaitReady(ctx context.Context, address string) error {
	c, err := client.DialContext(ctx, client.Options{
		HostPort: address, Logger: sdklog.NewStructuredLogger(slog.New(slog.DiscardHandler)),
		ConnectionOptions: client.ConnectionOptions{GetSystemInfoTimeout: time.Minute},
	})
	if err == nil {
		c.Close()
	}
	return err
}
